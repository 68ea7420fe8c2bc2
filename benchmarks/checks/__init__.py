"""How often the checks raise false alarms on people's translations, and how many planted faults they find."""
