// A cluster test mostly waits for failure detectors. With one slot for each of two cores, every other test would wait
// too.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
