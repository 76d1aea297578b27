import sys
from pathlib import Path

# The tools are scripts, and import each other from their own folder.
sys.path.append(str(Path(__file__).resolve().parents[2] / "tools" / "coursework"))
