//! The mixed-integer formulation of a De Novo model, solved by HiGHS.
