"""What other draws say about luck, in words, for the page and the papers."""

from tbls_core.decisions.draws import DIGEST_DIGITS, is_own_seed, seed_of
from tbls_core.explain.luck import Level, Luck, worth
from tbls_core.model.words import counted, joined, some

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_LEVELS_TOLD = 4
_LEFT_OUT_NAMED = 5


def level_in_words(level: Level) -> str:
    """
    >>> [level_in_words(level) for level in [(), (1,), (8,), (14,), (1, 1, 3)]]
    ['no place', 'a first choice', 'an eighth choice', 'choice 14', 'choices 1, 1 and 3']
    >>> level_in_words((0,))
    'a place that they did not choose'
    """
    if not level:
        return "no place"
    if len(level) > 1:
        chosen = [str(choice) for choice in level if choice]
        parts = [f"{'choice' if len(chosen) == 1 else 'choices'} {joined(chosen)}"] if chosen else []
        if unchosen := level.count(0):
            parts.append(f"{counted(unchosen, 'place')} that they did not choose")
        return ", and ".join(parts)
    (choice,) = level
    if choice == 0:
        return "a place that they did not choose"
    if choice > len(_ORDINALS):
        return f"choice {choice:,}"
    ordinal = _ORDINALS[choice - 1]
    return f"{'an' if ordinal.startswith('e') else 'a'} {ordinal} choice"


def odds_in_words(luck: Luck, student: int) -> str:
    """Such as "a first choice in 14 of 20 draws, and no place in 6"."""
    odds, total = luck.odds(student), len(luck.draws)
    if len(odds) == 1:
        return f"{level_in_words(*odds)} in all {total:,} draws"
    commonest = sorted(odds, key=lambda level: (odds[level], worth(level)), reverse=True)[:_LEVELS_TOLD]
    told = sorted(commonest, key=worth, reverse=True)
    parts = [f"{level_in_words(level)} in {odds[level]:,}" for level in told]
    parts[0] += f" of {total:,} draws"
    if untold := total - sum(odds[level] for level in told):
        parts.append(f"something else in {untold:,}")
    return f"{', '.join(parts[:-1])}, and {parts[-1]}"


def odds_sentence(luck: Luck, student: int) -> str:
    return f"When it was drawn again, they got {odds_in_words(luck, student)}."


def luck_sentence(luck: Luck, always_left_out: list[str]) -> str:
    """``always_left_out`` holds the names to show for the students of that property."""
    students = luck.instance.sides[0]
    same, varying = len(luck.same_level), len(luck.depend_on_the_draw)
    gets = f"{students.count(same)} {'gets' if same == 1 else 'get'}" if same else f"no {students.one} gets"
    level = "the same level of choice" if luck.instance.has_preferences[0] else "a place"
    depends = f"{counted(varying, 'depends', 'depend')} on the draw" if varying else "nobody depends on the draw"
    verb = "are" if len(always_left_out) > 1 else "is"
    left_out = f"{some(always_left_out, _LEFT_OUT_NAMED) or 'nobody'} {verb} left out every time"
    return f"In {len(luck.draws):,} other draws, {gets} {level} every time, {depends}, and {left_out}."


def places_sentence(luck: Luck) -> str:
    """Empty if everyone with the same level also has the same place."""
    if not luck.same_level_elsewhere:
        return ""
    return (
        f"For {len(luck.same_level_elsewhere):,} of the {len(luck.same_level):,}, the draw decides which "
        f"{luck.instance.sides[1].one} they get, among those that they like equally."
    )


def draw_name_sentence(name: str) -> str:
    return f"The draw was named “{name}”, and that name settled everything that was left to chance."


def how_the_name_gives_the_seed(name: str) -> str:
    if is_own_seed(name):
        return f"The name of the draw is its seed, {seed_of(name)}."
    return (
        f"The SHA-256 digest of “{name}” begins with {seed_of(name):0{DIGEST_DIGITS}x}, "
        f"which as a decimal number is the seed, {seed_of(name)}."
    )
