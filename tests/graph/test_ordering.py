import pandas as pd
import pytest

import nx_multislice as ms


def slices_of(names):
    return ms.from_edgelist(pd.DataFrame({"source": 0, "target": 1, "slice": names})).slices


@pytest.mark.parametrize(
    "names",
    [
        ("11/2019", "12/2019", "01/2020", "02/2020"),
        ("11.2019", "01.2020"),
        ("Q3 2019", "Q4 2019", "Q1 2020"),
        ("week 52, 2019", "week 2, 2020", "week 10, 2020"),
        ("25/01/2020", "13/02/2020", "01/03/2020"),
        ("12/31/2019", "01/25/2020", "02/13/2020"),
        ("31/12/2019 09:00", "31/12/2019 10:00", "01/01/2020 08:00"),
        ("01/01/2020", "01/02/2020", "01/03/2020"),
        ("2019-12", "2020-01"),
        ("1.2.9", "1.10.0", "2.0.0"),
        ("run2_t10", "run10_t2"),
        ("0.5", "2", "10"),
    ],
)
def test_names_are_put_in_their_natural_order(names):
    assert slices_of(names[::-1]) == slices_of(names) == names


@pytest.mark.parametrize("names", [("01/02/2020", "02/01/2020"), ("25/12/19", "13/01/20")])
def test_an_order_that_hangs_on_the_day_is_refused(names):
    with pytest.raises(ValueError, match="which number is the day"):
        slices_of(names)


def test_a_file_of_months_is_coupled_in_time(tmp_path):
    (tmp_path / "ties.csv").write_text("from,to,month\na,b,12/2019\na,b,01/2020\na,b,11/2019\n")
    assert ms.read(tmp_path / "ties.csv").slices == ("11/2019", "12/2019", "01/2020")


def test_several_columns_name_slices_of_several_aspects():
    table = pd.DataFrame({"source": 0, "target": 1, "layer": [*"abab"], "year": [2, 2, 1, 1]})
    aspects = ms.coupling.aspects("categorical", "ordinal")
    M = ms.from_edgelist(table, slice=["layer", "year"], coupling=aspects)
    assert (M.slices, M.number_of_couplings()) == ((("a", 1), ("a", 2), ("b", 1), ("b", 2)), 8)
