"""The lessons of the Learn page: each has its controls, its pictures and a small experiment."""
