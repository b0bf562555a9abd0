import express from 'express';

express().use(express.static(`${process.env.BUILD_DIR}/web`)).listen(Number(process.env.PORT), '127.0.0.1', (error) => {
  if (error) throw error;
});
