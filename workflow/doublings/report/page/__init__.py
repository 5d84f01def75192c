"""The HTML report. Its text, style sheet and scripts are in `templates`."""
