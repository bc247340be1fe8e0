import re
import subprocess
import sys

from harness import ROOT


def test_the_tour_of_the_python_api_runs_without_ros(tmp_path):
    code = f"import runpy, sys; runpy.run_path({str(ROOT / 'examples/tour.py')!r})"
    code += "; sys.exit('rclpy' in sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=tmp_path)
    assert re.findall(r"Grasp (\w+), closed to 1.0", output) == ["power", "tripodal", "ulnar"]
    assert "Accepted: neutral then three_fingers" in output
    assert "turned +90° and not mirrored" in output
    before, after = map(int, re.findall(r"adapting: (\d+)%", output))
    assert before < 80 and after > 90
