format_version: 1
title: CDISC pilot study, from the eCRF exports of pharmaverseraw
