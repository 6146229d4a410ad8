"""What the ratings of airborne and of impact sound insulation have in common."""
