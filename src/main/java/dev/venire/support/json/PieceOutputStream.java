package dev.venire.support.json;

import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.Consumer;

/** Hands on a copy of each write. Jackson writes whenever its buffer of 8,000 bytes is full. */
final class PieceOutputStream extends OutputStream {
    private final Consumer<byte[]> pieces;

    PieceOutputStream(Consumer<byte[]> pieces) {
        this.pieces = pieces;
    }

    @Override
    public void write(int single) {
        pieces.accept(new byte[] {(byte) single});
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        pieces.accept(Arrays.copyOfRange(bytes, offset, offset + length));
    }
}
