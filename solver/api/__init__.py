"""The few calls that notebooks need. Their arguments come from people, so all are checked."""
