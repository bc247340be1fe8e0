"""The browser: the dashboard and the reports."""
