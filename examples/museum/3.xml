<?xml version="1.0" encoding="UTF-8"?>
<object xmlns="https://museum.example.org/object">
  <name>Eel Trap</name>
  <maker>unknown</maker>
  <made>1930</made>
  <keyword>fishing</keyword>
</object>
