"""What an incident's requests say in hindsight. Each part takes them one at a time, and keeps little of each."""

LISTED = 200  # The longest list in a report. Totals count everything.
