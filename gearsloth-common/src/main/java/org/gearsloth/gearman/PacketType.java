package org.gearsloth.gearman;

import org.jspecify.annotations.Nullable;

/** The packets that this library sends or understands, with their numbers in the protocol. */
enum PacketType {
    CAN_DO(1, 1),
    CANT_DO(2, 1),
    PRE_SLEEP(4, 0),
    NOOP(6, 0),
    SUBMIT_JOB(7, 3),
    JOB_CREATED(8, 1),
    NO_JOB(10, 0),
    WORK_STATUS(12, 3),
    WORK_COMPLETE(13, 2),
    WORK_FAIL(14, 2),
    GET_STATUS(15, 1),
    ECHO_REQ(16, 1),
    ECHO_RES(17, 1),
    SUBMIT_JOB_BG(18, 3),
    ERROR(19, 2),
    STATUS_RES(20, 5),
    SUBMIT_JOB_HIGH(21, 3),
    SET_CLIENT_ID(22, 1),
    WORK_EXCEPTION(25, 2),
    OPTION_REQ(26, 1),
    OPTION_RES(27, 1),
    WORK_DATA(28, 2),
    WORK_WARNING(29, 2),
    GRAB_JOB_UNIQ(30, 0),
    JOB_ASSIGN_UNIQ(31, 4),
    SUBMIT_JOB_HIGH_BG(32, 3),
    SUBMIT_JOB_LOW(33, 3),
    SUBMIT_JOB_LOW_BG(34, 3),
    GET_STATUS_UNIQUE(41, 1),
    STATUS_RES_UNIQUE(42, 6),
    /** A line of the admin protocol, which can share a connection with packets. */
    TEXT(0, 1);

    private static final @Nullable PacketType[] BY_CODE = new PacketType[43];

    static {
        for (PacketType type : values()) {
            BY_CODE[type.code] = type;
        }
    }

    final int code;
    final int arguments;

    PacketType(int code, int arguments) {
        this.code = code;
        this.arguments = arguments;
    }

    static @Nullable PacketType of(int code) {
        return code > 0 && code < BY_CODE.length ? BY_CODE[code] : null;
    }
}
