% What an estimator needs of the fixed point, beside the weights: where each propensity can be evaluated.
#show needs/2.
