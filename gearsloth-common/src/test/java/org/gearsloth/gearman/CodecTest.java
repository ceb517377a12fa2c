package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CodecTest {
    private static final PacketReader.Admission ALL = (type, bytes) -> true;

    @Test
    void packetsSurviveASplitAtEveryByte() throws IOException {
        for (int seed = 0; seed < 10; seed++) {
            List<Packet> packets = packets(new Random(seed), 30);
            byte[] stream = frames("\0RES", packets);
            for (int split = 1; split < stream.length; split++) {
                int first = split;
                assertReads(seed, packets, reader(stream, at -> at == 0 ? first : stream.length));
            }
        }
    }

    @Test
    void largePacketsSurviveChunksOfAnySize() throws IOException {
        for (int seed = 0; seed < 100; seed++) {
            Random random = new Random(seed);
            List<Packet> packets = packets(random, 70_000);
            int largest = 1 << random.nextInt(18);
            assertReads(seed, packets, reader(frames("\0RES", packets), at -> 1 + random.nextInt(largest)));
        }
    }

    @Test
    void theWriterAgreesWithASeparateEncoderAtEveryFillOfItsBuffer() throws IOException {
        for (int seed = 0; seed < 100; seed++) {
            Packet filler = Packet.of(PacketType.ECHO_REQ, new byte[32 * 1024 - seed]);
            List<Packet> packets = Stream.concat(Stream.of(filler), packets(new Random(seed), 70_000).stream())
                    .toList();
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            PacketWriter writer = new PacketWriter(out, () -> {});
            for (Packet packet : packets) {
                writer.write(packet);
            }
            writer.flush();
            assertThat(Arrays.mismatch(out.toByteArray(), frames("\0REQ", packets)))
                    .as("seed %d", seed)
                    .isEqualTo(-1);
        }
    }

    @Test
    void garbageGivesPacketsAndThenAnIoException() {
        for (int seed = 0; seed < 5000; seed++) {
            Random random = new Random(seed);
            byte[] stream = frames("\0RES", packets(random, 30));
            if (seed % 5 == 0) {
                random.nextBytes(stream);
            }
            for (int faults = 1 + random.nextInt(8); faults > 0; faults--) {
                stream[random.nextInt(stream.length)] = (byte) (random.nextBoolean() ? 0 : random.nextInt());
            }
            PacketReader reader = reader(stream, at -> 1 + random.nextInt(64));
            assertThatThrownBy(() -> {
                        // Every packet takes at least a byte, so the end of the stream comes within this loop.
                        for (int i = 0; i <= stream.length; i++) {
                            Packet packet = reader.read((type, bytes) -> random.nextInt(4) > 0);
                            assertThat(packet.arguments().length).isEqualTo(packet.type().arguments);
                        }
                    })
                    .as("seed %d", seed)
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void aPacketCutShortIsNeverReturned() {
        byte[] whole = Wire.frame("\0RES", 31, "h\0f\0u\0payload");
        for (int length = 0; length < whole.length; length++) {
            PacketReader reader = reader(Arrays.copyOf(whole, length), at -> 1);
            assertThatThrownBy(() -> reader.read(ALL)).isInstanceOf(EOFException.class);
        }
    }

    @Test
    void aClaimedLengthIsNotAllocatedAndEndlessFieldsAreRefused() {
        assertThatThrownBy(() -> claiming(2_000_000_000).read(ALL)).isInstanceOf(EOFException.class);
        assertThatThrownBy(() -> claiming(-1).read(ALL)).isInstanceOf(ProtocolException.class);
        for (byte[] endless : List.of(
                Wire.frame("\0RES", 13, "h".repeat(20_000)), "x".repeat(5 << 20).getBytes(ISO_8859_1))) {
            assertThatThrownBy(() -> reader(endless, at -> 4096).read(ALL)).hasMessageContaining("longer than");
        }
    }

    @Test
    void missingTrailingArgumentsAreEmpty() throws IOException {
        for (String body : List.of("h", "h\0")) {
            Packet packet = reader(Wire.frame("\0RES", 14, body), at -> 1).read(ALL);
            assertThat(List.of(packet.text(0), packet.text(1))).containsExactly("h", "");
        }
    }

    private static PacketReader claiming(int length) {
        return reader(
                ByteBuffer.wrap(Wire.frame("\0RES", 17, "abc"))
                        .putInt(8, length)
                        .array(),
                at -> 100);
    }

    private static void assertReads(int seed, List<Packet> packets, PacketReader reader) throws IOException {
        for (Packet expected : packets) {
            Packet read = reader.read(ALL);
            assertThat(read.type() == expected.type() && Arrays.deepEquals(read.arguments(), expected.arguments()))
                    .as("%s of seed %d", expected.type(), seed)
                    .isTrue();
        }
    }

    private static List<Packet> packets(Random random, int largest) {
        return IntStream.range(0, 8).mapToObj(i -> packet(random, largest)).toList();
    }

    private static Packet packet(Random random, int largest) {
        PacketType type = PacketType.values()[random.nextInt(PacketType.values().length)];
        byte[][] arguments = new byte[type.arguments][];
        for (int i = 0; i < arguments.length; i++) {
            boolean last = i == arguments.length - 1;
            byte[] bytes = new byte[random.nextInt(4) == 0 ? 0 : random.nextInt(last ? largest : 20)];
            random.nextBytes(bytes);
            for (int at = 0; at < bytes.length; at++) {
                if (type == PacketType.TEXT ? bytes[at] == 0 || bytes[at] == '\n' : !last && bytes[at] == 0) {
                    bytes[at] = '.';
                }
            }
            arguments[i] = bytes;
        }
        return Packet.of(type, arguments);
    }

    private static byte[] frames(String magic, List<Packet> packets) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (Packet packet : packets) {
            String body = String.join(
                    "\0",
                    Stream.of(packet.arguments())
                            .map(bytes -> new String(bytes, ISO_8859_1))
                            .toList());
            stream.writeBytes(
                    packet.type() == PacketType.TEXT
                            ? (body + "\r\n").getBytes(ISO_8859_1)
                            : Wire.frame(magic, packet.type().code, body));
        }
        return stream.toByteArray();
    }

    /** {@code chunk} gives the size of the read that starts at a position. */
    private static PacketReader reader(byte[] stream, IntUnaryOperator chunk) {
        return new PacketReader(new ByteArrayInputStream(stream) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                return super.read(into, offset, Math.min(length, chunk.applyAsInt(pos)));
            }
        });
    }
}
