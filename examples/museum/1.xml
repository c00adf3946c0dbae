<?xml version="1.0" encoding="UTF-8"?>
<object xmlns="https://museum.example.org/object">
  <name>Sextant</name>
  <maker>Example Instrument Works</maker>
  <made>ca. 1880</made>
  <keyword>navigation</keyword>
</object>
