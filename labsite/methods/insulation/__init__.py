"""What the methods of airborne and of impact sound insulation have in common."""
