"""Thermodynamics behind one small interface. Nothing else imports thermo, chemicals or CoolProp."""
