import sys
from pathlib import Path

from ipm.study.publish import publish

publish(Path(sys.argv[1]), Path(sys.argv[2]))
