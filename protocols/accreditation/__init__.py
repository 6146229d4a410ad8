"""How a protocol's results stand to the scope of accreditation."""
