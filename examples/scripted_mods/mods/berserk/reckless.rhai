// A berserker never parries.
event.amount += 1;
