# Times dosearch on the questions of a tab-separated file: data, query, graph, missing_data.
# Prints, for each, whether it was derived and the seconds taken. Usage: dosearch.R FILE LIMIT HEURISTIC
library(dosearch)
arguments <- commandArgs(trailingOnly = TRUE)
questions <- read.delim(arguments[1], header = FALSE, quote = "", colClasses = "character")
control <- list(heuristic = as.logical(arguments[3]), time_limit = as.numeric(arguments[2]) / 3600, warn = FALSE)

ask <- function(row) {
  graph <- gsub(";", "\n", questions[row, 3], fixed = TRUE)
  dosearch(questions[row, 1], questions[row, 2], graph, missing_data = questions[row, 4], control = control)
}

# The first call loads the package's code, which is start-up.
invisible(dosearch("P(x,y)", "P(y)", "x -> y"))
cat(as.character(packageVersion("dosearch")), "\n", sep = "")
for (row in seq_len(nrow(questions))) {
  started <- Sys.time()
  derived <- ask(row)$identifiable
  cat(derived, as.numeric(Sys.time() - started, units = "secs"), "\n")
}
