# Times dosearch on the questions of a tab-separated file: data, query, graph, missing_data, selection_bias.
# Prints, for each, whether it was derived and the seconds taken. Usage: dosearch.R FILE LIMIT HEURISTIC
library(dosearch)
arguments <- commandArgs(trailingOnly = TRUE)
# With its columns named, the file may be empty.
fields <- c("data", "query", "graph", "missing_data", "selection_bias")
questions <- read.delim(arguments[1], header = FALSE, quote = "", colClasses = "character", col.names = fields)
control <- list(heuristic = as.logical(arguments[3]), time_limit = as.numeric(arguments[2]) / 3600, warn = FALSE)

ask <- function(row) {
  cells <- lapply(questions[row, ], function(cell) if (nzchar(cell)) gsub(";", "\n", cell, fixed = TRUE))
  dosearch(cells[[1]], cells[[2]], cells[[3]], missing_data = cells[[4]], selection_bias = cells[[5]], control = control)
}

# The first call loads the package's code, which is start-up.
invisible(dosearch("P(x,y)", "P(y)", "x -> y"))
cat(as.character(packageVersion("dosearch")), "\n", sep = "")
for (row in seq_len(nrow(questions))) {
  started <- Sys.time()
  derived <- ask(row)$identifiable
  cat(derived, as.numeric(Sys.time() - started, units = "secs"), "\n")
}
