/*
 * A bee circles the listener in a hall and goes behind a wall, while a siren that the game
 * makes itself drives past. Writes game.wav.
 *
 *     cc game.c $(pkg-config --cflags --libs auricle) -lm -o game && ./game [HEAD.sofa]
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "auricle.h"

enum {
    RATE_HZ = 48000,
    GAME_FRAMES_PER_SECOND = 60,
    GAME_FRAMES = 4 * GAME_FRAMES_PER_SECOND,
    BLOCK_FRAMES = RATE_HZ / GAME_FRAMES_PER_SECOND,
    BUZZ_RATE_HZ = 22050,
    BUZZ_FRAMES = 110
};

static void check(auricle_status status) {
    if (status != AURICLE_OK) {
        fprintf(stderr, "error: %s\n", auricle_last_error());
        exit(EXIT_FAILURE);
    }
}

static auricle_vector at(float right_m, float up_m, float ahead_m) {
    auricle_vector position_m = {right_m, up_m, ahead_m};
    return position_m;
}

/* Stereo floats, on a little-endian machine. */
static void write_wav_header(FILE *file, uint32_t frames) {
    const uint32_t riff_size = 36 + 8 * frames, data_size = 8 * frames;
    const uint32_t format[] = {16, 3 | 2 << 16, RATE_HZ, 8 * RATE_HZ, 8 | 32 << 16};
    fputs("RIFF", file);
    fwrite(&riff_size, sizeof riff_size, 1, file);
    fputs("WAVEfmt ", file);
    fwrite(format, sizeof format, 1, file);
    fputs("data", file);
    fwrite(&data_size, sizeof data_size, 1, file);
}

static void start_scene(const char *sofa, auricle_scene **scene, auricle_processor **processor) {
    auricle_scene_config config;
    auricle_head *head = NULL;
    if (sofa) {
        const char *warnings;
        check(auricle_head_from_file(sofa, &head));
        check(auricle_head_get_warnings(head, &warnings));
        fputs(warnings, stderr);
    }
    check(auricle_scene_config_init(&config, sizeof config));
    config.sample_rate_hz = RATE_HZ;
    config.axes = AURICLE_AXES_Y_UP_LEFT_HANDED; /* Unity's */
    config.method = AURICLE_METHOD_MAGLS;        /* the quickest good start */
    config.head = head;
    check(auricle_scene_new(&config, scene, processor));
    auricle_head_free(head);
    check(auricle_scene_set_custom_room(*scene, at(12, 6, 20), 0.9f));
}

static auricle_source *add_bee(auricle_scene *scene) {
    float buzz[BUZZ_FRAMES];
    auricle_clip *clip;
    auricle_placement placement;
    auricle_source *bee;
    for (int frame = 0; frame < BUZZ_FRAMES; frame++) {
        buzz[frame] = 0.5f * (float)frame / BUZZ_FRAMES - 0.25f;
    }
    check(auricle_clip_new(buzz, BUZZ_FRAMES, 1, BUZZ_RATE_HZ, &clip));
    check(auricle_placement_init(&placement, sizeof placement));
    placement.position_m = at(0, 0.5f, 1.5f);
    check(auricle_scene_add_source(scene, clip, 1, &placement, &bee));
    auricle_clip_free(clip);
    return bee;
}

static auricle_source *add_siren(auricle_scene *scene, auricle_feed **feed) {
    auricle_placement placement;
    auricle_source *siren;
    check(auricle_placement_init(&placement, sizeof placement));
    placement.position_m = at(4, 0, 40);
    placement.reference_m = 3;
    placement.air_absorption = 1;
    placement.doppler = 1;
    check(auricle_scene_add_stream(scene, RATE_HZ, &placement, &siren, feed));
    return siren;
}

int main(int argc, char **argv) {
    auricle_scene *scene;
    auricle_processor *processor;
    auricle_feed *feed;
    start_scene(argc > 1 ? argv[1] : NULL, &scene, &processor);
    auricle_source *bee = add_bee(scene), *siren = add_siren(scene, &feed);

    FILE *file = fopen("game.wav", "wb");
    if (!file) {
        perror("game.wav");
        return EXIT_FAILURE;
    }
    write_wav_header(file, GAME_FRAMES * BLOCK_FRAMES);
    for (int game_frame = 0; game_frame < GAME_FRAMES; game_frame++) {
        /* The game thread's part. The camera turns slowly to the right. */
        const float seconds = (float)game_frame / GAME_FRAMES_PER_SECOND, angle = 1.5f * seconds;
        const auricle_quaternion camera = {0, sinf(0.05f * seconds), 0, cosf(0.05f * seconds)};
        check(auricle_scene_set_listener(scene, at(0, 0, 0), camera));
        check(auricle_source_set_position(bee, at(-1.5f * sinf(angle), 0.5f, 1.5f * cosf(angle))));
        check(auricle_source_set_occlusion(bee, seconds > 2.5f && seconds < 3.5f));
        check(auricle_source_set_position(siren, at(4, 0, 40 - 20 * seconds)));

        /* The audio callback's part. */
        float mono[BLOCK_FRAMES], stereo[2 * BLOCK_FRAMES];
        for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
            mono[frame] = 0.01f * (float)abs(frame % 80 - 40) - 0.2f;
        }
        check(auricle_feed_push(feed, mono, BLOCK_FRAMES));
        check(auricle_processor_process_interleaved(processor, stereo, BLOCK_FRAMES));
        fwrite(stereo, sizeof stereo, 1, file);
    }

    auricle_feed_free(feed);
    auricle_source_free(siren);
    auricle_source_free(bee);
    auricle_processor_free(processor);
    auricle_scene_free(scene);
    const int has_failed = ferror(file);
    if (fclose(file) != 0 || has_failed) {
        perror("game.wav");
        return EXIT_FAILURE;
    }
    puts("Wrote game.wav. On headphones, the bee starts in front and flies to the left.");
    return EXIT_SUCCESS;
}
