"""Results to HTML, RTF and figures."""
