"""The medical and health desk's own records: bed polls, activation, situation reports and logs."""
