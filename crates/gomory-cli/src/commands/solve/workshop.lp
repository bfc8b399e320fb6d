\ A week in a furniture workshop: what to make for the most profit.
Maximize
 profit: 45 tables + 21 chairs + 62 desks - 14 overtime
Subject To
 timber:    12 tables + 4 chairs + 15 desks <= 900
 joinery:   3 tables + 1.5 chairs + 4.5 desks - overtime <= 240
 finishing: 2 tables + chairs + 2 desks <= 165
 sets:      chairs - 2 tables >= 0
Bounds
 desks <= 25
 overtime <= 30
End
