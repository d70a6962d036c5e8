"""When it pays to compile a kernel that only makes a rule faster."""


class QueueTrial:
    """The lanes with queues take seconds to compile, so a process first does some work without.

    An evaluator takes the operations that it decodes in a slower way from ``operations_left``.
    """

    OPERATIONS = 5_000_000
    operations_left = OPERATIONS
