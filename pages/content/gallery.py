"""What each preloaded set is there to show, in the order of the gallery."""

OF_THE_PAPERS = {
    "leukemia": "Does the risk of death grow after a diagnosis?",
    "glass_fiber": "How fast does the risk of breaking grow with stress?",
    "deadbolt": "Which of two lock designs lasts longer?",
}
OTHERS = {
    "aarset": "Can a device fail both young and old?",
    "gehan": "Does the drug lengthen remission?",
    "hoel": "Which of three causes of death dominates?",
    "fluid": "What does a high-voltage test say of life in use?",
    "capacitor": "How much do heat and voltage each cost?",
    "turbine": "Can one inspection of each wheel show wear?",
    "cosmesis": "Which treatment is kinder, seen only at visits?",
    "genfan": "What can 12 failures among 70 tell?",
    "circuits": "Is there a small share of weak units?",
    "rotterdam": "Does a therapy only look harmful?",
    "valve_seats": "Are repairs coming faster?",
}
