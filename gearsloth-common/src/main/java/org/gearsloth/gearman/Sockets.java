package org.gearsloth.gearman;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** Opens the socket to a job server. */
final class Sockets {
    private Sockets() {}

    /** Connects {@code socket}, and returns it or the TLS socket over it. */
    static Socket connect(Socket socket, ServerAddress address, int timeoutMillis) throws IOException {
        // Without it, every job waits 40 ms for a delayed acknowledgement.
        socket.setTcpNoDelay(true);
        socket.connect(new InetSocketAddress(address.host(), address.port()), timeoutMillis);
        socket.setSoTimeout(timeoutMillis);
        SSLContext tls = address.tls();
        if (tls == null) {
            return socket;
        }
        SSLSocket secure =
                (SSLSocket) tls.getSocketFactory().createSocket(socket, address.host(), address.port(), true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        secure.startHandshake();
        return secure;
    }

    /** Closes a plain socket, which also frees any thread that reads or writes TLS over it. */
    static void close(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            // Nothing more can be done with it.
        }
    }

    static int millis(Duration time) {
        return (int) Math.max(1, Math.min(Integer.MAX_VALUE, MILLISECONDS.convert(time)));
    }
}
