"""The after-action report, which joins tracking's record, the notifier's pages, and intake's rates and plan."""
