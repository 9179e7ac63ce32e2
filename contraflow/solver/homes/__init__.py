"""The method for people who start at home: schedules that work, and bounds that no schedule beats."""
