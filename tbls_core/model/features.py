"""What an instance may have beyond one partner each, and which an algorithm must therefore honour."""

from enum import IntEnum

from tbls_core.model.instance import Instance


class Feature(IntEnum):
    """Something that not every algorithm honours. Fixed and barred pairs need none: they are in the lists."""

    MINIMUMS = 0  # that are enforced
    LEFT_CAPACITIES = 1
    CAPACITIES = 2  # above 1, on either side
    LIMITS = 3  # of supervisors


ALL_FEATURES = frozenset(Feature)


def features_of(instance: Instance) -> frozenset[Feature]:
    """Return the features that the instance has."""
    is_present = {
        Feature.MINIMUMS: instance.minimums is not None,
        Feature.LEFT_CAPACITIES: instance.has_left_capacities,
        Feature.CAPACITIES: not instance.one_to_one,
        Feature.LIMITS: instance.limits is not None,
    }
    return frozenset(feature for feature in Feature if is_present[feature])


def lack_in_words(feature: Feature, instance: Instance) -> str:
    """Say why an algorithm without this feature does not suit the instance. The text follows its name."""
    capacity, left = instance.lists.capacity, len(instance.left)
    if feature is Feature.MINIMUMS:
        return "cannot enforce minimums"
    if feature is Feature.LIMITS:
        return "ignores supervisors' limits"
    if feature is Feature.LEFT_CAPACITIES:
        agent = int((capacity[:left] != 1).argmax())
        lead = f"gives each of the {instance.sides[0].many} one partner"
        return f"{lead}, but {instance.names[agent]} takes {capacity[agent]:,}"
    agent = int(capacity.argmax())
    return f"is for one-to-one instances, but {instance.names[agent]} has {capacity[agent]:,} places"
