import sys
from pathlib import Path

from ipm.study.report import write_report

write_report(Path(sys.argv[1]))
