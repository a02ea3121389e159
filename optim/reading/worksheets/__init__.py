"""FMEA worksheets: columns → ratings → modes, and for risk-schedule, → components."""
