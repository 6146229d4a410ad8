"""What the laboratory is accredited for, and who in it may measure and approve."""
