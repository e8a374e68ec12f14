"""Choi et al. (1998), "Hybrid Approaches to Improvement of Translation Quality in Web-based
English-Korean Machine Translation": the parts of FromTo/EK that serve any direction.

They are `domains` (section 2), `compounds` (section 3) and `segmentation` (section 5.1). The rest
of that system belongs to its parser and its Korean generator, and is not built.
"""
