% a
snr_db = [2 4];
cell.prbs = 6; % b
pdsch.mcs = 0:4:8
feedback.cqi = False
channel.model = “eva”
