# Imputes each CSV file of a folder with mice's defaults, and prints the pooled estimate of one term and its interval.
# Usage: mice.R FOLDER MODEL TERM
suppressMessages(library(mice))
arguments <- commandArgs(trailingOnly = TRUE)
for (path in list.files(arguments[1], full.names = TRUE)) {
  imputed <- mice(read.csv(path), printFlag = FALSE, seed = 1)
  fits <- lapply(complete(imputed, "all"), function(data) lm(as.formula(arguments[2]), data))
  pooled <- summary(pool(fits), conf.int = TRUE)
  cat(unlist(pooled[pooled$term == arguments[3], c("estimate", "2.5 %", "97.5 %")]), "\n")
}
