"""`infer` for a cohort: a file for each subject in, a row for each subject out."""

import warnings
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import nx_multislice as ms

from ..support.display import counted
from .inputs import Input
from .outputs import Output, check_targets, tell

_PANEL = "A cohort"
IsCohort = Annotated[
    bool,
    Option("--cohort", help="Each file is a subject, and gets a row.", rich_help_panel=_PANEL),
]
Participants = Annotated[
    Path | None,
    Option(
        help="A table of the subjects, by default the folder's participants.tsv. Implies --cohort.",
        rich_help_panel=_PANEL,
    ),
]
Compare = Annotated[
    str | None,
    Option(help="The column whose two groups' switch rates to test.", rich_help_panel=_PANEL),
]
Covariates = Annotated[
    str | None,
    Option(help="Columns to allow for in that test, such as age,sex.", rich_help_panel=_PANEL),
]
AllowMissing = Annotated[
    bool,
    Option("--allow-missing", help="Let subjects lack some nodes.", rich_help_panel=_PANEL),
]


@dataclass
class Study:
    """The options that make `infer` treat its files as subjects."""

    source: Input
    cohort: bool
    participants: Path | None
    compare: str | None
    covariates: str | None
    allow_missing: bool

    def __post_init__(self) -> None:
        beside = Path(self.source.names[0]).expanduser() / "participants.tsv"
        if self.participants is None and len(self.source.names) == 1 and beside.is_file():
            self.participants = beside

    @property
    def is_wanted(self) -> bool:
        options = self.cohort, self.participants, self.compare, self.covariates, self.allow_missing
        return any(options)

    def run(self, options: dict[str, Any]) -> None:
        """Infer the cohort and deliver its table, given all the options of the command."""
        import pandas as pd

        from ..readwrite.subjects import read_participants, subject_files

        suited = {"seed", "n_jobs", "output", "to", "save", *vars(self)}
        for name in sorted(filter(options.get, options.keys() - suited)):
            raise ValueError(f"{name}= does not apply to a cohort")
        table = self.participants and self.participants.expanduser()
        files = subject_files([Path(name).expanduser() for name in self.source.paths], table)
        inputs = [str(path) for path in (*files.values(), table) if path]
        check_targets({"-o": options["output"], "--save": options["save"]}, inputs)
        out = Output(
            self._input([]),
            options["output"],
            options["to"],
            None,
            options["save"],
            has_communities=False,
        )
        seed, n_jobs = options["seed"], options["n_jobs"]
        rows = read_participants(table, files) if table else {}
        if table:
            _tell_unmatched("no file", [name for name in rows if name not in files])
            _tell_unmatched(f"no row in {table.name}", [name for name in files if name not in rows])
        people = pd.DataFrame.from_dict(rows, orient="index").reindex(list(files)).fillna("")
        design = self._design(people)

        graphs = self._read(files)
        cohort = ms.infer_cohort(graphs, allow_missing=self.allow_missing, seed=seed, n_jobs=n_jobs)
        measures = cohort.to_pandas()
        people = people.rename(
            columns=lambda name: f"participant_{name}" if name in measures else name
        )
        joined = measures[["subject"]].join(people, on="subject").join(measures.iloc[:, 1:])
        out.deliver(cohort, "", joined)
        if design:
            tell(cohort.compare(design[0], covariates=design[1], seed=seed))

    def _input(self, paths: list[str]) -> Input:
        source = copy(self.source)
        source.paths, source.options = paths, dict(source.options)
        return source

    def _design(self, people: Any) -> tuple[Any, Any] | None:
        """Return the groups and the covariates, which are checked before the long work starts."""
        from ..cohort.comparison import Design
        from ..readwrite.subjects import cell_values

        if self.compare is None:
            if self.covariates:
                raise ValueError("--covariates needs --compare, the column of the groups")
            return None
        names = [name.strip() for name in (self.covariates or "").split(",") if name.strip()]
        for name in {self.compare, *names} - set(people):
            known = ", ".join(people) or "none, without --participants"
            raise ValueError(f"the participants have no column {name!r}; they have {known}")
        groups, *columns = (
            dict(zip(people.index, cell_values(people[name].tolist()), strict=True))
            for name in (self.compare, *names)
        )
        covariates = dict(zip(names, columns, strict=True))
        Design.of(list(groups), groups, covariates)
        return groups, covariates

    def _read(self, files: dict[str, Path]) -> dict[str, Any]:
        graphs, faults = {}, {}
        for subject, path in files.items():
            source = self._input([str(path)])
            try:
                graphs[subject] = source.network()
            except (OSError, ValueError) as error:
                faults[subject] = error
                continue
            if len(graphs) == 1 and source.report is not None:
                tell(f"{path.name}, the first of {len(files):,} files: {source.report.summary}")
        if not graphs:
            raise next(iter(faults.values()))
        for subject, fault in faults.items():
            warnings.warn(f"subject {subject} is left out: {fault}", stacklevel=1)
        return graphs


def _tell_unmatched(lack: str, names: list[str]) -> None:
    if names:
        subjects = counted(len(names), "subject has", "subjects have")
        warnings.warn(f"{subjects} {lack}: {', '.join(names)}", stacklevel=1)
