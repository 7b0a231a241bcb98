# Prints the seconds that the installed admiral's five templates take on the CSV domains in a folder.
# Loading and saving are not counted. benchmarks/pilot.py calls this.
folder <- commandArgs(trailingOnly = TRUE)[1]
numeric_names <- "(SEQ|DY|DOSE|STRESN|STNRLO|STNRHI|NUM|^AGE)$"

inputs <- new.env()
for (file in list.files(folder, "csv$", full.names = TRUE)) {
  rows <- read.csv(file, colClasses = "character", na.strings = "")
  for (name in grep(numeric_names, names(rows), value = TRUE)) rows[[name]] <- as.numeric(rows[[name]])
  inputs[[sub("[.]csv$", "", basename(file))]] <- rows
}

seconds <- 0
for (dataset in c("adsl", "adae", "adcm", "advs", "adlb")) {
  code <- readLines(system.file("templates", paste0("ad_", dataset, ".R"), package = "admiral"))
  code <- code[seq_len(grep("^# Save output", code)[1])]
  libraries <- grep("^library[(]", code)
  suppressMessages(eval(parse(text = grep("pharmaversesdtm", code[libraries], value = TRUE, invert = TRUE))))
  code <- gsub("pharmaversesdtm::|admiral::admiral_", "inputs$", code[-libraries])
  scope <- new.env()
  seconds <- seconds + system.time(eval(parse(text = code), scope))[["elapsed"]]
  inputs[[dataset]] <- scope[[dataset]]
}
cat("\n", seconds, "\n")
