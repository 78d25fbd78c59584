-- Included by the test as two Ardour plugins: one plays its shared memory in a loop, the other
-- records into its own. The test puts their declarations, CHANNELS, PERIOD and RECORDS above
-- this. CHANNELS is how many the memory holds; any others are left alone.

function dsp_ioconfig()
	return { { audio_in = -1, audio_out = -1 } }
end

function dsp_configure(inputs, _)
	channels, position = math.min(CHANNELS, inputs:n_audio()), 0
end

function dsp_init(_)
	self:shmem():allocate(CHANNELS * PERIOD)
	self:shmem():clear()
end

function dsp_run(inputs, outputs, frames)
	local done = 0
	while done < frames do
		local count = math.min(frames - done, PERIOD - position)
		for channel = 1, channels do
			local kept = self:shmem():to_float((channel - 1) * PERIOD + position)
			if RECORDS then
				ARDOUR.DSP.copy_vector(kept, inputs[channel]:offset(done), count)
			end
			ARDOUR.DSP.copy_vector(outputs[channel]:offset(done), kept, count)
		end
		done, position = done + count, (position + count) % PERIOD
	end
end
