import sys

from tools.mutate.command import main

sys.exit(main())
