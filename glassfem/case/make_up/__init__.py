"""The trade's make-up of a unit, such as "6 grey HS / 16 argon / 44.2"."""
