"""The file for the state register, ФГИС Росаккредитации, and the list of what is still to send."""
