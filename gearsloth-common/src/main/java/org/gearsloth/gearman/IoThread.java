package org.gearsloth.gearman;

/** A thread that reads a connection or runs timers. It runs callbacks too, so it must never wait for an answer. */
final class IoThread extends Thread {
    IoThread(String name, Runnable work) {
        super(work, name);
    }

    static boolean isCurrent() {
        return currentThread() instanceof IoThread;
    }
}
