PHASE: [Pre-Treatment, On-Treatment, Follow-Up]
HEIGHT: ['>100 cm', '<=100 cm']
