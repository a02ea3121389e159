"""Fault trees in the Open-PSA Model Exchange Format: xml_elements → names → model, expressions → groups → open_psa."""
