"""What the words of one header or cell say: quantity, money, unit and period."""
