package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;

/** A peer on a bare socket, which shares no code with the library and can say what the library never would. */
final class Wire implements AutoCloseable {
    record Message(int type, String body) {}

    private final Socket socket;
    private final DataInputStream in;

    Wire(ServerAddress server) throws IOException {
        this(new Socket(server.host(), server.port()));
    }

    Wire(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        in = new DataInputStream(socket.getInputStream());
    }

    static byte[] frame(String magic, int type, String body) {
        return ByteBuffer.allocate(12 + body.length())
                .put(magic.getBytes(ISO_8859_1))
                .putInt(type)
                .putInt(body.length())
                .put(body.getBytes(ISO_8859_1))
                .array();
    }

    void request(int type, String body) throws IOException {
        write(frame("\0REQ", type, body));
    }

    void respond(int type, String body) throws IOException {
        write(frame("\0RES", type, body));
    }

    void write(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    Message read() throws IOException {
        in.readInt();
        int type = in.readInt();
        return new Message(type, new String(in.readNBytes(in.readInt()), ISO_8859_1));
    }

    /** Reads one line of the admin protocol. */
    String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (byte next = in.readByte(); next != '\n'; next = in.readByte()) {
            line.append((char) next);
        }
        return line.toString();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
