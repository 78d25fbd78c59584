/*
 * Auricle: positioned sounds and ambisonics to headphone stereo. MIT OR Apache-2.0.
 * Programs must credit the built-in head: Bill Gardner and Keith Martin, MIT Media Laboratory, 1994.
 *
 * Errors    A call returns AURICLE_OK or an AURICLE_ERROR_ code, and auricle_last_error() says why.
 *           A call that fails changes nothing, and gives NULL for its handles. A NULL pointer, a
 *           NaN and a number out of range are errors. Samples that stream through are not: those
 *           that are NaN, infinite or above +36 dBFS are played as silence, and counted.
 *
 * Handles   Free each once, with its own _free, in any order, and never on the audio thread or while
 *           another thread uses it. Freeing NULL does nothing. No call keeps a pointer that it was
 *           given: what it needs, it copies or shares.
 *
 * Structs   One that begins with `size` may grow in later releases. Fill it with its _init, and then
 *           change what you need. A program keeps working with newer libraries.
 *
 * Threads   Each function is marked with one of these:
 *           [any]    Any threads, at the same time. It may allocate or wait: not the audio thread.
 *           [game]   One thread at a time for each handle. It may allocate: not the audio thread.
 *                    It never waits for the audio thread.
 *           [audio]  One thread at a time for each handle. It never allocates, frees, locks or
 *                    waits, so the audio thread may call it, as may any other.
 *           Different handles may be used at the same time, even those of one scene.
 *
 * Units     Metres, seconds, hertz and degrees. Gains are factors. Text is UTF-8. Flags are 0 or 1.
 */

#ifndef AURICLE_H
#define AURICLE_H

/* Made by cbindgen from capi/src. Do not edit. */

#include <stddef.h>
#include <stdint.h>

/**
 * An ambisonic sound that surrounds the listener everywhere, and turns with the world.
 */
typedef struct auricle_bed auricle_bed;

/**
 * Samples in memory, which any number of sounds in any scenes can share. It never changes.
 */
typedef struct auricle_clip auricle_clip;

/**
 * Turns an ambisonic bus into headphone stereo, with no added latency: the audio thread's half.
 */
typedef struct auricle_decoder auricle_decoder;

/**
 * Gives a decoder its head, room and EQ: the half for any other thread.
 */
typedef struct auricle_decoder_control auricle_decoder_control;

/**
 * A headphone EQ. It never changes.
 */
typedef struct auricle_eq auricle_eq;

/**
 * Gives a streamed source its samples.
 */
typedef struct auricle_feed auricle_feed;

/**
 * A listener's head-related transfer functions. It never changes.
 */
typedef struct auricle_head auricle_head;

/**
 * The audio thread's half of a scene.
 */
typedef struct auricle_processor auricle_processor;

/**
 * Sounds around a listener: the game thread's half.
 */
typedef struct auricle_scene auricle_scene;

/**
 * A mono sound somewhere in a scene. Its setters take the ranges that auricle_placement gives, and
 * glide, so none clicks. Once it has ended or been removed they do nothing.
 */
typedef struct auricle_source auricle_source;

/**
 * Where a head tracker last saw the head. A scene or a decoder that has one in its config reads it
 * on the audio thread, and turns the head on the listener's body.
 */
typedef struct auricle_tracker auricle_tracker;

/**
 * AURICLE_OK, or an AURICLE_ERROR_ code. Later releases may add codes.
 */
typedef int32_t auricle_status;

/**
 * How ambisonic channels are ordered and scaled.
 */
typedef int32_t auricle_normalisation;

/**
 * How a head becomes filters. All cost the same to play.
 */
typedef int32_t auricle_method;

/**
 * The axes that positions and rotations are given in.
 */
typedef int32_t auricle_axes;

/**
 * What a decoder is built with.
 */
typedef struct auricle_decoder_config {
    size_t size;
    /**
     * From 8000 to 384000; 48000 by default.
     */
    double sample_rate_hz;
    /**
     * The head to start with. NULL, the default, is the built-in one.
     */
    const struct auricle_head *head;
    /**
     * A tracker to follow. NULL, the default, is none.
     */
    const struct auricle_tracker *tracker;
    /**
     * The bus's order, from 0 to 7; 3 by default.
     */
    uint32_t order;
    /**
     * The bus's; N3D by default.
     */
    auricle_normalisation normalisation;
    auricle_method method;
    /**
     * Those of the listener's orientation. The bus always has its own.
     */
    auricle_axes axes;
} auricle_decoder_config;

/**
 * A camera's rotation, in the axes that were chosen, of any length but 0. {0, 0, 0, 1} faces ahead.
 */
typedef struct auricle_quaternion {
    float x;
    float y;
    float z;
    float w;
} auricle_quaternion;

/**
 * A computed room.
 */
typedef int32_t auricle_room;

/**
 * A position or a direction, in the axes that were chosen.
 */
typedef struct auricle_vector {
    float x;
    float y;
    float z;
} auricle_vector;

/**
 * How a source starts.
 */
typedef struct auricle_placement {
    size_t size;
    /**
     * The origin by default.
     */
    struct auricle_vector position_m;
    /**
     * 1 by default.
     */
    float gain;
    /**
     * Beyond this distance it fades, by (reference_m / distance) ^ rolloff. Above 0; 1 by default.
     */
    float reference_m;
    /**
     * 1, the default, loses 6 dB with each doubling of distance. 0 loses nothing.
     */
    float rolloff;
    /**
     * 0.002 by default, and up to 3600. 0 keeps an attack whole.
     */
    float fade_in_seconds;
    /**
     * From 0, the default, for a clear path, to 1, behind a wall: quieter and duller, and less so in
     * the room.
     */
    float occlusion;
    /**
     * It radiates by |1 - dipole_weight + dipole_weight * cos(angle)| ^ sharpness. 0, the default,
     * is the same all round, 0.5 a cardioid, and 1 a figure of eight.
     */
    float dipole_weight;
    /**
     * From 1, the default, to 32.
     */
    float sharpness;
    /**
     * The direction that it radiates towards, of any length. All zeros, the default, stands for
     * ahead here, and is an error in auricle_source_set_facing.
     */
    struct auricle_vector facing;
    /**
     * How wide it is as the listener sees it: from 0, the default, to 360.
     */
    float spread_deg;
    /**
     * How much treble the air takes: 0, the default, for none; 1 for real air; and up to 10.
     */
    float air_absorption;
    /**
     * How much motion shifts its pitch: 0, the default, for not at all; 1 as in real air; and up to
     * 10. A jump in position shifts nothing.
     */
    float doppler;
} auricle_placement;

/**
 * What a scene is built with.
 */
typedef struct auricle_scene_config {
    size_t size;
    /**
     * The output's rate, from 8000 to 384000; 48000 by default.
     */
    double sample_rate_hz;
    /**
     * The head to start with. NULL, the default, is the built-in one.
     */
    const struct auricle_head *head;
    /**
     * A tracker to follow. NULL, the default, is none.
     */
    const struct auricle_tracker *tracker;
    /**
     * The order of the mix, from 0 to 7; 3 by default. Higher is sharper, and costs more.
     */
    uint32_t order;
    /**
     * How many sources and beds may play at once, from 1 to 65536; 256 by default.
     */
    uint32_t max_sounds;
    auricle_method method;
    auricle_axes axes;
} auricle_scene_config;

/**
 * Whose convention a head tracker's packets follow.
 */
typedef int32_t auricle_sender;

/**
 * What a tracker has seen. Yaw is to the left, then pitch up, then roll to the right.
 */
typedef struct auricle_angles {
    float yaw_deg;
    float pitch_deg;
    float roll_deg;
} auricle_angles;

/**
 * x ahead, y left, z up: those of ambisonics, and the default.
 */
#define AURICLE_AXES_Z_UP_RIGHT_HANDED 0

/**
 * x right, y up, -z ahead: Godot, OpenGL, OpenXR.
 */
#define AURICLE_AXES_Y_UP_RIGHT_HANDED 1

/**
 * x right, y up, z ahead: Unity, Direct3D.
 */
#define AURICLE_AXES_Y_UP_LEFT_HANDED 2

/**
 * x ahead, y right, z up: Unreal, whose centimetres must first become metres.
 */
#define AURICLE_AXES_Z_UP_LEFT_HANDED 3

/**
 * The most accurate, and the default.
 */
#define AURICLE_METHOD_PERCEPTUAL 0

/**
 * Magnitude least squares, which is much quicker to design.
 */
#define AURICLE_METHOD_MAGLS 1

/**
 * Least squares.
 */
#define AURICLE_METHOD_LS 2

/**
 * Virtual loudspeakers.
 */
#define AURICLE_METHOD_SPEAKERS 3

/**
 * ACN order, N3D.
 */
#define AURICLE_NORMALISATION_N3D 0

/**
 * ACN order, SN3D: AmbiX.
 */
#define AURICLE_NORMALISATION_SN3D 1

/**
 * Furse-Malham, up to order 3.
 */
#define AURICLE_NORMALISATION_FUMA 2

/**
 * None, at no cost: the default.
 */
#define AURICLE_ROOM_OFF 0

/**
 * A control room, with a decay time of 0.25 s.
 */
#define AURICLE_ROOM_STUDIO 1

/**
 * A living room, with 0.45 s.
 */
#define AURICLE_ROOM_LIVING 2

/**
 * A cinema, with 0.8 s.
 */
#define AURICLE_ROOM_CINEMA 3

/**
 * Anything set up for SPARTA, usually on port 9000.
 */
#define AURICLE_SENDER_SPARTA 0

/**
 * Anything set up for IEM's SceneRotator: 9000.
 */
#define AURICLE_SENDER_IEM 1

/**
 * Anything set up for the ambiX rotator: 7120.
 */
#define AURICLE_SENDER_AMBIX 2

/**
 * ADM-OSC: 4001.
 */
#define AURICLE_SENDER_ADM_OSC 3

/**
 * Supperware Bridgehead's generic profiles, GyrOSC and ZIG SIM: 8000.
 */
#define AURICLE_SENDER_BRIDGEHEAD 4

/**
 * opentrack: 4242.
 */
#define AURICLE_SENDER_OPENTRACK 5

#define AURICLE_OK 0

/**
 * A pointer is NULL.
 */
#define AURICLE_ERROR_NULL 1

/**
 * An argument is NaN, infinite or out of range.
 */
#define AURICLE_ERROR_ARGUMENT 2

/**
 * A head or an EQ cannot be read or used.
 */
#define AURICLE_ERROR_FILE 3

/**
 * The scene has no room for another sound, or a feed for more samples.
 */
#define AURICLE_ERROR_FULL 4

/**
 * The system refused a port or a thread.
 */
#define AURICLE_ERROR_SYSTEM 5

/**
 * A bug in Auricle. Free the handles that the call was given.
 */
#define AURICLE_ERROR_INTERNAL 6

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * [any] The library's version, such as "0.1.0".
 */
const char *auricle_version(void);

/**
 * [any] Copies interleaved frames, of 1 channel for a source, or of 1, 4, 9... 64 for a bed. The
 * rate is from 1000 to 768000, and need not be the scene's.
 */
auricle_status auricle_clip_new(const float *samples,
                                size_t frames,
                                uint32_t channels,
                                double sample_rate_hz,
                                struct auricle_clip **clip);

/**
 * [game] Frees the handle. Sounds that play the clip play on.
 */
void auricle_clip_free(struct auricle_clip *clip);

/**
 * [any] Fills in the defaults. `size` is sizeof(auricle_decoder_config).
 */
auricle_status auricle_decoder_config_init(struct auricle_decoder_config *config, size_t size);

/**
 * [any] A decoder and its control. It designs the head's filters, so call it while the game loads.
 */
auricle_status auricle_decoder_new(const struct auricle_decoder_config *config,
                                   struct auricle_decoder_control **control,
                                   struct auricle_decoder **decoder);

/**
 * [audio] Turns the listener smoothly, starting with the next frame.
 */
auricle_status auricle_decoder_set_orientation(struct auricle_decoder *decoder,
                                               struct auricle_quaternion orientation);

/**
 * [audio] Fades the output to a gain; 1 by default.
 */
auricle_status auricle_decoder_set_gain(struct auricle_decoder *decoder, float gain);

/**
 * [audio] Sets the room's level against the direct sound: from -24 to 12; 0 by default.
 */
auricle_status auricle_decoder_set_room_level_db(struct auricle_decoder *decoder, float level_db);

/**
 * [audio] Overwrites `left` and `right`, from a bus of 1, 4, 9... 64 `channels`, each of `frames`.
 * Orders above the decoder's are left out. `left` and `right` may be channels of the bus.
 */
auricle_status auricle_decoder_process(struct auricle_decoder *decoder,
                                       const float *const *bus,
                                       uint32_t channels,
                                       float *left,
                                       float *right,
                                       size_t frames);

/**
 * [audio] The same, from frames of `channels` samples to frames of two. With more than one channel,
 * `stereo` may be `bus`.
 */
auricle_status auricle_decoder_process_interleaved(struct auricle_decoder *decoder,
                                                   const float *bus,
                                                   uint32_t channels,
                                                   float *stereo,
                                                   size_t frames);

/**
 * [audio] Forgets all past input, and ends all fades.
 */
auricle_status auricle_decoder_reset(struct auricle_decoder *decoder);

/**
 * [audio] How many samples were NaN, infinite or above +36 dBFS, and were played as silence.
 */
auricle_status auricle_decoder_get_rejected_samples(const struct auricle_decoder *decoder,
                                                    uint64_t *count);

/**
 * [game] Frees it, once the audio thread has stopped calling it.
 */
void auricle_decoder_free(struct auricle_decoder *decoder);

/**
 * [game] Designs the head's filters before it returns, while the decoder plays on, and fades to them.
 */
auricle_status auricle_decoder_control_set_head(struct auricle_decoder_control *control,
                                                const struct auricle_head *head);

/**
 * [game] Fades to a room to listen in, or to none. Loudness and tone are held.
 */
auricle_status auricle_decoder_control_set_room(struct auricle_decoder_control *control,
                                                auricle_room room);

/**
 * [game] Fades to a headphone EQ.
 */
auricle_status auricle_decoder_control_set_eq(struct auricle_decoder_control *control,
                                              const struct auricle_eq *eq);

/**
 * [game] Fades to no headphone EQ.
 */
auricle_status auricle_decoder_control_clear_eq(struct auricle_decoder_control *control);

/**
 * [game] Frees it. Its decoder plays on.
 */
void auricle_decoder_control_free(struct auricle_decoder_control *control);

/**
 * [audio] Queues mono samples: all of them, or none if more than two seconds would then wait.
 */
auricle_status auricle_feed_push(struct auricle_feed *feed, const float *samples, size_t frames);

/**
 * [audio] How many samples wait to be played.
 */
auricle_status auricle_feed_get_queued_frames(const struct auricle_feed *feed, size_t *frames);

/**
 * [audio] How often the source ran dry. It then fades out, and back in when more comes.
 */
auricle_status auricle_feed_get_underruns(const struct auricle_feed *feed, uint64_t *count);

/**
 * [game] Frees the handle. The source ends when it has played all that it was given.
 */
void auricle_feed_free(struct auricle_feed *feed);

/**
 * [any] The MIT KEMAR dummy head, which plays unless another is chosen.
 */
auricle_status auricle_head_built_in(struct auricle_head **head);

/**
 * [any] Reads a SOFA file.
 */
auricle_status auricle_head_from_file(const char *path, struct auricle_head **head);

/**
 * [any] Reads the contents of such a file. `name` is for messages.
 */
auricle_status auricle_head_from_bytes(const char *name,
                                       const void *bytes,
                                       size_t size,
                                       struct auricle_head **head);

/**
 * [any] What the user should be told of the file, a line for each thing; "" if nothing. The text
 * lasts as long as the handle.
 */
auricle_status auricle_head_get_warnings(const struct auricle_head *head, const char **warnings);

/**
 * [game] Frees the handle. Whatever was given it keeps it.
 */
void auricle_head_free(struct auricle_head *head);

/**
 * [any] Reads an AutoEq or Equalizer APO text file, or a WAV impulse response.
 */
auricle_status auricle_eq_from_file(const char *path, struct auricle_eq **eq);

/**
 * [any] Reads the contents of such a file. `name` is for messages.
 */
auricle_status auricle_eq_from_bytes(const char *name,
                                     const void *bytes,
                                     size_t size,
                                     struct auricle_eq **eq);

/**
 * [any] What the user should be told of the file, a line for each thing; "" if nothing. The text
 * lasts as long as the handle.
 */
auricle_status auricle_eq_get_warnings(const struct auricle_eq *eq, const char **warnings);

/**
 * [game] Frees the handle. Whatever was given it keeps it.
 */
void auricle_eq_free(struct auricle_eq *eq);

/**
 * [any] Fills in the defaults. `size` is sizeof(auricle_placement).
 */
auricle_status auricle_placement_init(struct auricle_placement *placement, size_t size);

/**
 * [audio] Overwrites `left` and `right` with the next frames, any number of them.
 */
auricle_status auricle_processor_process(struct auricle_processor *processor,
                                         float *left,
                                         float *right,
                                         size_t frames);

/**
 * [audio] The same, to frames of two samples: left, then right.
 */
auricle_status auricle_processor_process_interleaved(struct auricle_processor *processor,
                                                     float *stereo,
                                                     size_t frames);

/**
 * [audio] How many samples were NaN, infinite or above +36 dBFS, and were played as silence.
 */
auricle_status auricle_processor_get_rejected_samples(const struct auricle_processor *processor,
                                                      uint64_t *count);

/**
 * [game] Frees it, once the audio thread has stopped calling it.
 */
void auricle_processor_free(struct auricle_processor *processor);

/**
 * [any] Fills in the defaults. `size` is sizeof(auricle_scene_config).
 */
auricle_status auricle_scene_config_init(struct auricle_scene_config *config, size_t size);

/**
 * [any] An empty scene, with the listener at the origin facing ahead, and its half for the audio
 * thread. It designs the head's filters, so call it while the game loads.
 */
auricle_status auricle_scene_new(const struct auricle_scene_config *config,
                                 struct auricle_scene **scene,
                                 struct auricle_processor **processor);

/**
 * [game] Starts a mono clip, once or `looped`.
 */
auricle_status auricle_scene_add_source(struct auricle_scene *scene,
                                        const struct auricle_clip *clip,
                                        int32_t looped,
                                        const struct auricle_placement *placement,
                                        struct auricle_source **source);

/**
 * [game] Starts a mono source that plays what is pushed to `feed`, at a rate from 1000 to 768000.
 * At the scene's rate, a block that is pushed is heard in the next one that is processed. With
 * Doppler shift it is heard later, by its time in the air, of up to a second.
 */
auricle_status auricle_scene_add_stream(struct auricle_scene *scene,
                                        double sample_rate_hz,
                                        const struct auricle_placement *placement,
                                        struct auricle_source **source,
                                        struct auricle_feed **feed);

/**
 * [game] Starts an ambisonic clip, once or `looped`. Orders above the scene's are left out, and it
 * is not played in the room.
 */
auricle_status auricle_scene_add_bed(struct auricle_scene *scene,
                                     const struct auricle_clip *clip,
                                     int32_t looped,
                                     auricle_normalisation normalisation,
                                     float gain,
                                     struct auricle_bed **bed);

/**
 * [game] Moves and turns the listener smoothly, and frees the sounds that have ended.
 */
auricle_status auricle_scene_set_listener(struct auricle_scene *scene,
                                          struct auricle_vector position_m,
                                          struct auricle_quaternion orientation);

/**
 * [game] Fades to a room, or to none. A source's share of it grows with distance.
 */
auricle_status auricle_scene_set_room(struct auricle_scene *scene, auricle_room room);

/**
 * [game] Fades to a room of 2 to 200 m along each axis, in which sound falls by 60 dB in
 * `decay_seconds`, from 0.1 to 20. The room goes with the listener, and does not turn.
 */
auricle_status auricle_scene_set_custom_room(struct auricle_scene *scene,
                                             struct auricle_vector size_m,
                                             float decay_seconds);

/**
 * [game] Makes the room louder or quieter than a real one would be: from -24 to 12; 0 by default.
 */
auricle_status auricle_scene_set_room_level_db(struct auricle_scene *scene, float level_db);

/**
 * [game] Returns at once, designs the head's filters on a thread of its own, and fades to them when
 * they are ready. A newer call cancels this one.
 */
auricle_status auricle_scene_set_head(struct auricle_scene *scene, const struct auricle_head *head);

/**
 * [game] Gives 1 if auricle_scene_wait_for_head would return at once.
 */
auricle_status auricle_scene_is_head_finished(const struct auricle_scene *scene,
                                              int32_t *is_finished);

/**
 * [game] Waits for the head that was last set. If this fails, the old head plays on.
 */
auricle_status auricle_scene_wait_for_head(struct auricle_scene *scene);

/**
 * [game] Fades to a headphone EQ.
 */
auricle_status auricle_scene_set_eq(struct auricle_scene *scene, const struct auricle_eq *eq);

/**
 * [game] Fades to no headphone EQ.
 */
auricle_status auricle_scene_clear_eq(struct auricle_scene *scene);

/**
 * [game] Frees it, and ends its threads. Its processor plays on.
 */
void auricle_scene_free(struct auricle_scene *scene);

/**
 * [game] Moves it smoothly, over the time between recent moves.
 */
auricle_status auricle_source_set_position(struct auricle_source *source,
                                           struct auricle_vector position_m);

/**
 * [game] Turns it.
 */
auricle_status auricle_source_set_facing(struct auricle_source *source,
                                         struct auricle_vector facing);

/**
 * [game] Fades it to a gain.
 */
auricle_status auricle_source_set_gain(struct auricle_source *source, float gain);

/**
 * [game] Says how far it is hidden, from 0 to 1.
 */
auricle_status auricle_source_set_occlusion(struct auricle_source *source, float occlusion);

/**
 * [game] Says how wide it is, from 0 to 360.
 */
auricle_status auricle_source_set_spread_deg(struct auricle_source *source, float spread_deg);

/**
 * [game] Says how much treble the air takes, from 0 to 10.
 */
auricle_status auricle_source_set_air_absorption(struct auricle_source *source,
                                                 float air_absorption);

/**
 * [game] Says how much motion shifts its pitch, from 0 to 10.
 */
auricle_status auricle_source_set_doppler(struct auricle_source *source, float doppler);

/**
 * [game] Says how it radiates.
 */
auricle_status auricle_source_set_directivity(struct auricle_source *source,
                                              float dipole_weight,
                                              float sharpness);

/**
 * [game] Gives 0 once it has run out or been removed.
 */
auricle_status auricle_source_is_playing(const struct auricle_source *source, int32_t *is_playing);

/**
 * [game] Fades it out in 20 ms. The handle must still be freed.
 */
auricle_status auricle_source_remove(struct auricle_source *source);

/**
 * [game] Frees the handle. The sound plays on, unless it was removed.
 */
void auricle_source_free(struct auricle_source *source);

/**
 * [game] Fades it to a gain.
 */
auricle_status auricle_bed_set_gain(struct auricle_bed *bed, float gain);

/**
 * [game] Gives 0 once it has run out or been removed.
 */
auricle_status auricle_bed_is_playing(const struct auricle_bed *bed, int32_t *is_playing);

/**
 * [game] Fades it out in 20 ms. The handle must still be freed.
 */
auricle_status auricle_bed_remove(struct auricle_bed *bed);

/**
 * [game] Frees the handle. The sound plays on, unless it was removed.
 */
void auricle_bed_free(struct auricle_bed *bed);

/**
 * [audio] Why the last call that failed on this thread did so; "" if none has. The text belongs to
 * the thread, and holds until its next failure.
 */
const char *auricle_last_error(void);

/**
 * [any] A tracker that faces ahead, and listens to nothing yet.
 */
auricle_status auricle_tracker_new(struct auricle_tracker **tracker);

/**
 * [any] Follows a sender over UDP, on a thread of its own, in place of any other. Port 0 is the
 * sender's usual one. With `accept_from_network`, anyone on the network can turn the head;
 * without, only this machine.
 */
auricle_status auricle_tracker_listen(const struct auricle_tracker *tracker,
                                      auricle_sender sender,
                                      uint32_t port,
                                      int32_t accept_from_network);

/**
 * [any] Closes the port, and faces ahead again.
 */
auricle_status auricle_tracker_stop(const struct auricle_tracker *tracker);

/**
 * [any] Takes one whole MIDI message from a Supperware tracker, or from a MrHeadTracker that sends
 * quaternions. Other messages are ignored.
 */
auricle_status auricle_tracker_push_midi(const struct auricle_tracker *tracker,
                                         const uint8_t *message,
                                         size_t size);

/**
 * [any] Makes the present yaw straight ahead.
 */
auricle_status auricle_tracker_recentre(const struct auricle_tracker *tracker);

/**
 * [any] The newest pose. A sender that stops leaves its last one.
 */
auricle_status auricle_tracker_get_angles(const struct auricle_tracker *tracker,
                                          struct auricle_angles *angles);

/**
 * [any] How many poses have come. Its change over a second is the tracker's rate.
 */
auricle_status auricle_tracker_get_updates(const struct auricle_tracker *tracker, uint64_t *count);

/**
 * [game] Closes the port and frees the handle. Whatever followed it keeps its last pose.
 */
void auricle_tracker_free(struct auricle_tracker *tracker);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* AURICLE_H */
