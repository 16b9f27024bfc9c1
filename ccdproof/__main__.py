"""`python -m ccdproof`."""

import sys

from ccdproof.cli.main import main

sys.exit(main())
