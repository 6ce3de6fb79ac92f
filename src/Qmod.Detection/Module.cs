// Bands on the stack are written before they are read, so zeroing them would only cost time.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
