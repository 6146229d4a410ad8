"""What the home page, a project's page and a point's page show of protocols."""
