"""The command line, as ``python -m nx_multislice``."""

if __name__ == "__main__":
    from .cli import main

    raise SystemExit(main())
