<?xml version="1.0" encoding="UTF-8"?>
<object xmlns="https://museum.example.org/object">
  <name>Tide Gauge</name>
  <maker>Example Instrument Works</maker>
  <made>1904</made>
  <keyword>tides</keyword>
</object>
