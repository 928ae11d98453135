"""`python -m nrdp_ref` is the nrdp command."""

import sys

from nrdp_ref.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
