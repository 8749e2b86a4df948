// A wounded berserker hits twice as hard.
if health < 20 {
    event.value *= 2;
}
