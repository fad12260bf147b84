"""`python -m ipm` is the `ipm` command."""

from ipm.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
