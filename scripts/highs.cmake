# Compiles HiGHS's sources in batches, as its own build does on macOS. One by one, most of the time goes into reading
# the same headers again.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
