"""Self-contained HTML reports."""

from emg_dashboard.reports.accuracy import write_evaluation_report
from emg_dashboard.reports.run import write_bag_report

__all__ = ["write_bag_report", "write_evaluation_report"]
