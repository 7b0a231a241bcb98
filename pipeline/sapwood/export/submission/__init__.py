"""The files of a submission: XPT, Dataset-JSON and define.xml."""
