"""Figures from the tables of Basciftci, Yu and Shen, as rounded there.

A triple is for the deterministic, the stochastic and the robust plan. An entry gives the unmet
demand and the cost, out of sample, unless its table says otherwise.
"""

# By phase and share of supply.
VACCINES = {
    (1, 1.0): ("372K $524M", "64K $503M", "3K $516M"),
    (1, 0.1): ("372K $524M", "68K $503M", "7K $513M"),
    (2, 1.0): ("2M $4B", "166K $3B", "94K $3B"),
    (2, 0.1): ("173M $19B",) * 3,
    (3, 1.0): ("3M $4B", "313K $4B", "450K $4B"),
    (3, 0.1): ("131M $16B",) * 3,
}

# By distribution and the scale of the demand that plans are scored on.
DISTRIBUTIONS = {
    ("normal", 1.0): ("20K $100M", "3K $98M", "34 $99M"),
    ("normal", 1.01): ("29K $100M", "5K $99M", "28 $99M"),
    ("uniform", 1.0): ("294K $518M", "73K $504M", "752 $520M"),
    ("uniform", 1.01): ("3M $767M", "2M $656M", "784K $599M"),
}

# Open depots, then the costs of opening, shipping and shortage.
DEPOT_SETTINGS = {
    "default": ("14 $194K $145K $231M", "13 $175K $126K $17M", "8 $107K $545K $9M"),
    "best case": ("10 $154K $142K $231M", "10 $154K $118K $17M", "14 $204K $473K $7M"),
    "most restrictive": ("5 $60K $1M $272M", "5 $60K $1M $18M", "5 $60K $1M $10M"),
}

# The cost of shortage, then the whole cost.
SCARCITY = {
    0.3: ("$231M $4B", "$17M $3B", "$10M $3B"),
    0.2: ("$2B $5B",) * 3,
    0.1: ("$17B $19B",) * 3,
}

# Millions of doses by the end of each phase.
DOSES = {"stochastic": (20, 155, 321), "robust": (21, 157, 322)}
CDC_DOSES = {"CDC delivered": (24, 116, 366), "CDC administered": (9, 92, 296)}

# By month and share of supply.
MICHIGAN = {
    ("2020-04", 1.0): ("76K $29M", "3K $17M", "13 $20M"),
    ("2020-04", 0.1): ("76K $29M", "3K $17M", "2K $17M"),
    ("2020-06", 1.0): ("5K $2M", "691 $1M", "12 $2M"),
    ("2020-06", 0.1): ("5K $2M", "691 $1M", "12 $2M"),
    ("2020-12", 1.0): ("40K $22M", "6K $20M", "164 $22M"),
    ("2020-12", 0.1): ("150K $34M",) * 3,
    ("2021-09", 1.0): ("39K $21M", "10K $19M", "0 $21M"),
    ("2021-09", 0.1): ("55K $22M",) * 3,
}
